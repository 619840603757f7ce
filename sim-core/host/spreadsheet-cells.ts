/** What spreadsheets, R, pandas and databases write where they have no value, or have lost it. */
export function isMissingValue(cell: string): boolean {
  return /^(na|n\/a|<na>|-?nan|null|none|undefined|[+-]?inf(inity)?|\\n|-+|\?|err:\d+|#+|#n\/a|#[\w/]+[!?])$/i.test(
    cell,
  );
}

/** Such as `1.4E+14`. */
export function isRoundedNumber(cell: string): boolean {
  return /^\d([.,]\d+)?e[+-]\d+$/i.test(cell);
}
