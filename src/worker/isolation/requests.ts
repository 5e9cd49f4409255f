// Work in Node's thread pool cannot be cancelled, and its callback would run during another file.
import { isLasting } from '../../tree/current.ts';
import { aroundCall } from './intercept.ts';
import { apply, bare, each, getPrototypeOf, realProcess, RealPromise, some } from './primordials.ts';

const { getActiveResourcesInfo } = realProcess;
const { then } = Promise.prototype;

/** Writes are left out: the worker's own are always under way, and those of a test belong to a socket that it left. */
const REQUESTS: Record<string, string | undefined> = bare({
  FSReqCallback: 'a file operation',
  FSReqPromise: 'a file operation',
  CloseReq: 'a file operation',
  GetAddrInfoReqWrap: 'a DNS look-up',
  GetNameInfoReqWrap: 'a DNS look-up',
});

const CRYPTO_JOBS = ['pbkdf2', 'scrypt', 'hkdf', 'generateKey', 'generateKeyPair', 'generatePrime', 'checkPrime'];
const SUBTLE_JOBS = ['deriveBits', 'deriveKey', 'digest', 'decrypt', 'encrypt', 'generateKey', 'sign', 'verify'];
const COMPRESSION_JOBS = ['gzip', 'gunzip', 'deflate', 'inflate', 'unzip', 'brotliCompress', 'brotliDecompress'];

/** Node does not list these among its requests, so they are counted. */
let jobs = 0;

function countUntilCallback(call: () => unknown, args: unknown[]): unknown {
  const callback = args[args.length - 1];
  if (typeof callback !== 'function' || isLasting()) return call();
  args[args.length - 1] = function (this: unknown, ...results: unknown[]): unknown {
    jobs--;
    return apply(callback, this, results);
  };
  const result = call();
  jobs++;
  return result;
}

function countUntilSettled(call: () => unknown): unknown {
  const result = call();
  if (isLasting() || !(result instanceof RealPromise)) return result;
  jobs++;
  // The caller gets the derived promise, so that a rejection which nobody handles is still reported.
  return apply(then, result, [
    (value: unknown) => {
      jobs--;
      return value;
    },
    (error: unknown) => {
      jobs--;
      throw error;
    },
  ]);
}

export function trackCryptoJobs(crypto: { subtle: object }): void {
  each(CRYPTO_JOBS, (key) => aroundCall(crypto, key, countUntilCallback));
  each(SUBTLE_JOBS, (key) => aroundCall(getPrototypeOf(crypto.subtle) as object, key, countUntilSettled));
}

export function trackCompression(zlib: object): void {
  each(COMPRESSION_JOBS, (key) => aroundCall(zlib, key, countUntilCallback));
}

export function pendingRequest(): string | undefined {
  if (jobs > 0) return 'a crypto or zlib job';
  let found: string | undefined;
  some(getActiveResourcesInfo(), (type) => (found = REQUESTS[type]) !== undefined);
  return found;
}
