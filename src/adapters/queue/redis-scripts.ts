// A repository's lane is five keys, which every script gets in this order.
const LANE = 'local inbox, taken, lock, state, journal = unpack(KEYS)';

/** Returns how many repositories of the installation are waiting with this urgency. */
export const PUT = `${LANE}
local waiting = KEYS[6]
local work, sweep, maxBytes, installation, repository, life = unpack(ARGV)
if redis.call('HINCRBY', state, 'bytes', #work) <= tonumber(maxBytes) then
  redis.call('RPUSH', inbox, work)
elseif redis.call('HSETNX', state, 'overflowed', 1) == 1 then
  redis.call('RPUSH', inbox, sweep)
end
redis.call('HSET', state, 'installation', installation)
redis.call('SADD', waiting, repository)
for _, key in ipairs({ inbox, state, waiting }) do redis.call('PEXPIRE', key, life) end
return redis.call('SCARD', waiting)`;

/** Locks the lane, or returns nothing. Work stays under `taken` until its pass has finished. */
export const TAKE = `${LANE}
local server, quiet = KEYS[6], KEYS[7]
local token, replica, lockMs, serverId, repository, life = unpack(ARGV)
if redis.call('GET', server) ~= serverId or redis.call('EXISTS', quiet) == 1 then return false end
local holder = redis.call('GET', lock)
if holder and holder ~= replica then return false end
redis.call('SET', lock, token, 'PX', lockMs)
-- Nobody knows what an unfinished pass changed, so no replica may trust its memory.
if redis.call('HSETNX', state, 'unfinished', 1) == 0 then redis.call('DEL', journal) end
while redis.call('LMOVE', inbox, taken, 'LEFT', 'RIGHT') do end
redis.call('HDEL', state, 'bytes', 'overflowed')
for _, key in ipairs({ taken, state }) do redis.call('PEXPIRE', key, life) end
for index = 8, #KEYS do redis.call('SREM', KEYS[index], repository) end
return {
  redis.call('LRANGE', taken, 0, -1),
  redis.call('HGET', state, 'plans'),
  redis.call('LRANGE', journal, 0, -1),
}`;

export const RENEW = `${LANE}
if redis.call('GET', lock) ~= ARGV[1] then return 0 end
return redis.call('PEXPIRE', lock, ARGV[2])`;

/** After writes the lock passes to the replica for a moment: only it remembers what reads do not show yet. */
export const FINISH = `${LANE}
local token, replica, keepMs, plans, pass, maxPasses, life = unpack(ARGV)
if redis.call('GET', lock) ~= token then return 0 end
redis.call('DEL', taken, lock)
redis.call('HDEL', state, 'unfinished')
redis.call('HSET', state, 'plans', plans)
if pass ~= '' then
  redis.call('RPUSH', journal, pass)
  redis.call('LTRIM', journal, -tonumber(maxPasses), -1)
end
for _, key in ipairs({ state, journal }) do redis.call('PEXPIRE', key, life) end
if keepMs ~= '0' then redis.call('SET', lock, replica, 'PX', keepMs) end
return 1`;

/** A repository that has moved to another installation keeps its work. */
export const DROP = `${LANE}
if redis.call('HGET', state, 'installation') ~= ARGV[1] then return 0 end
redis.call('HDEL', state, 'plans', 'bytes', 'overflowed')
return redis.call('DEL', inbox, journal)`;

/**
 * Notes which run of the server this is. Returns 1 to the first replica that finds it restarted or emptied.
 * Locks may have gone with the data while their holders' writes are under way, so all wait those out.
 */
export const HANDSHAKE = `
local server, quiet = unpack(KEYS)
local serverId, hasMetBefore, lockMs = unpack(ARGV)
local known = redis.call('GETSET', server, serverId)
if known == serverId or (not known and hasMetBefore == '0') then return 0 end
redis.call('SET', quiet, 1, 'PX', lockMs)
return 1`;
