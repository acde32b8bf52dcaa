/** For the whole exchange, the body included. */
export const TIMEOUT_MS = 30_000;

/** Before each further try of a request that may work if repeated. */
export const RETRY_DELAYS_MS: readonly number[] = [250, 1000, 3000];
