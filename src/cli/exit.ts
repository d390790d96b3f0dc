export const EXIT = { fine: 0, failed: 1, wrongUse: 2 }

/** The command was given something that it cannot work with. It exits with 2. */
export class UsageError extends Error {}
