// A predictor to start from: Cosmos, which keeps each block's recent messages and what followed them before.

import type { MakePredictor, Prediction } from './teapot-predictor';

const twoLevel: MakePredictor = ({ depth }) => {
  const histories = new Map<string, string[]>();
  const followers = new Map<string, Prediction>();
  const patternOf = (block: string): string => `${block} ${histories.get(block)?.join()}`;

  return {
    predict: (block) => followers.get(patternOf(block)),

    observe({ block, sender, type }) {
      const history = histories.get(block) ?? [];
      if (history.length === depth) followers.set(patternOf(block), { sender, type });
      histories.set(block, [...history, `${type} from ${sender}`].slice(-depth));
    },

    describe: (block) => ({ History: histories.get(block)?.join(', ') ?? '' }),
  };
};

export default twoLevel;
