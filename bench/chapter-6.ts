/** Figures from chapter 6 of Mukherjee's thesis, for comparison only. A row is a depth, from 1. */

export const PREDICTED_KERNELS = ['appbt', 'barnes', 'dsmc', 'moldyn', 'unstructured'];

export const CHAPTER_6 = {
  '6.4': {
    title: '% predicted at caches/directories/overall',
    rows: [
      '91/77/84 80/42/62 94/73/84 92/79/86 85/65/74',
      '90/79/85 81/56/69 95/77/86 91/80/86 90/86/88',
      '89/80/85 79/57/69 94/92/93 90/79/85 90/88/89',
      '89/80/85 78/56/68 94/92/93 90/77/84 96/88/92',
    ],
  },
  '6.5': {
    title: '% predicted with a filter of 0/1/2',
    rows: [
      '84/85/85 62/66/66 84/86/86 86/86/86 74/78/78',
      '85/85/86 69/71/71 86/88/88 86/86/86 88/89/89',
    ],
  },
  '6.7': {
    title: 'table entries to a register/% overhead on 128-byte blocks',
    rows: [
      '1.2/5.4 3.8/13.5 0.8/3.9 0.8/4.0 1.7/6.8',
      '1.4/9.6 6.9/35.4 0.4/5.1 1.1/8.3 2.1/12.8',
      '1.9/16.4 9.3/63.0 0.3/6.7 1.6/14.9 2.8/21.9',
      '2.6/26.5 10.9/91.8 0.3/8.9 2.0/21.6 3.4/33.0',
    ],
  },
  '6.8': {
    title: 'points gained with a register for each sender',
    rows: ['-13 +5 +8 +1 -1', '+2 +8 +7 +1 -3', '+3 +7 +1 +3 -2', '+2 +10 +1 +5 0'],
  },
};
