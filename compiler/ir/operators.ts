import type { BinaryOperator, UnaryOperator } from '../syntax/ast';

/** What the operators mean: 32-bit wrapping integers, division towards zero, truth as 0 or 1. */
const BINARY: Record<BinaryOperator, (a: number, b: number) => number | boolean> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': Math.imul,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '=': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  And: (a, b) => a & b,
  Or: (a, b) => a | b,
};

export function applyBinary(operator: BinaryOperator, left: number, right: number): number {
  return Number(BINARY[operator](left, right)) | 0;
}

export function applyUnary(operator: UnaryOperator, operand: number): number {
  return operator === 'Not' ? operand ^ 1 : -operand | 0;
}
