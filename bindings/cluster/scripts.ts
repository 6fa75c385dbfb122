// The steps that Redis must take at once, in Lua. Each takes the key of a job first; protocol.ts lists its fields.
import { JOB_SECONDS, SILENCE_MILLISECONDS } from "./protocol.ts";

const NOW = "local time = redis.call('time') local now = time[1] * 1000 + math.floor(time[2] / 1000)";
const HAS_CLIENT = `(now - (redis.call('hget', KEYS[1], 'seen') or 0) < ${SILENCE_MILLISECONDS})`;

/** Returns Redis's clock, in milliseconds. */
export const CLOCK = `${NOW} return now`;

/** Returns 1 if the job is there and its client lives. */
export const IS_WANTED = `${NOW} return ${HAS_CLIENT} and 1 or 0`;

/** Takes the work and the block. Counts a start of the block, and returns the starts so far; or zero if nobody waits for it. */
export const BEGIN_BLOCK = `${NOW}
if not ${HAS_CLIENT} or redis.call('hexists', KEYS[1], 'work:' .. ARGV[1]) == 0 then return 0 end
if redis.call('hexists', KEYS[1], 'reply:' .. ARGV[2]) == 1 then return 0 end
return redis.call('hincrby', KEYS[1], 'tries:' .. ARGV[2], 1)`;

const ifJobIsThere = (command: string): string =>
  `if redis.call('exists', KEYS[1]) == 1 then return redis.call('${command}', KEYS[1], ARGV[1], ARGV[2]) end return 0`;

/** Each takes a field and its value, and does not bring back a job that has been deleted. */
export const SET_FIELD = ifJobIsThere("hset");
export const SET_ONCE = ifJobIsThere("hsetnx");

/** Takes the key of its cancellation too, then the call's start, `about` and the work. Renews the job, and returns its state. */
export const RENEW = `${NOW}
if tonumber(redis.call('get', KEYS[2]) or -1) >= tonumber(ARGV[1]) then return 'canceled' end
if redis.call('hexists', KEYS[1], 'work:' .. ARGV[3]) == 0 then return 'missing' end
redis.call('hset', KEYS[1], 'seen', string.format('%d', now), 'about', ARGV[2])
redis.call('expire', KEYS[1], ${JOB_SECONDS})
return 'renewed'`;

/** Takes the key of its cancellation too. Deleting comes first, since a full Redis allows only that. */
export const CANCEL = `${NOW}
redis.call('unlink', KEYS[1])
return redis.call('set', KEYS[2], string.format('%d', now), 'ex', ${JOB_SECONDS})`;
