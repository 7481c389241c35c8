import type { IncomingHttpHeaders } from 'node:http';
import { isId } from '../../values/ids.js';
import { type Caller, URGENCIES } from './urgency.js';

const GUILD = 'x-galvan-guild';
const URGENCY = 'x-galvan-urgency';
const OPTIONAL = 'x-galvan-optional';

/** Tells the proxy whom a call is for. */
export function headersOf({ guildId, urgency, isOptional }: Caller): Record<string, string> {
  return {
    ...(guildId && { [GUILD]: guildId }),
    ...(urgency && { [URGENCY]: urgency }),
    ...(isOptional && { [OPTIONAL]: 'true' }),
  };
}

export function callerOf(headers: IncomingHttpHeaders): Caller {
  const guildId = String(headers[GUILD]);
  return {
    guildId: isId(guildId) ? guildId : undefined,
    urgency: URGENCIES.find((urgency) => urgency === headers[URGENCY]),
    isOptional: headers[OPTIONAL] === 'true',
  };
}
