export const EXIT = { ok: 0, failed: 1, internal: 3, usage: 4, noTests: 5, SIGINT: 130, SIGTERM: 143 } as const;
