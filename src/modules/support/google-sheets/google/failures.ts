import { z } from 'zod';
import { messageOf, type Refusal, storable, truncate } from '../../../../platform/index.js';
import {
  googleNotSetUp,
  googleQuota,
  googleRefused,
  googleUnavailable,
  sheetMissing,
  sheetNotShared,
} from '../google-sheets.errors.js';

const answered = z.object({ response: z.object({ status: z.number(), data: z.unknown() }) });

/** Google's library attaches the request to each error that comes of sending one. */
export function isRequestFailure(error: unknown): boolean {
  return error instanceof Error && 'config' in error;
}

/** The status is 0 where no answer came. */
export function failureOf(error: unknown): { status: number; body: string } {
  const response = answered.safeParse(error).data?.response;
  return { status: response?.status ?? 0, body: JSON.stringify(response?.data ?? '') };
}

export function refusalFor(error: unknown, accountEmail: string): Refusal {
  const { status, body } = failureOf(error);
  if (status === 429 || /rateLimitExceeded/i.test(body))
    return googleQuota('Google asks for a pause. Try again in a minute.');
  if (status === 0 || status === 401 || status >= 500)
    return googleUnavailable('Google is not answering.');
  if (/SERVICE_DISABLED|accessNotConfigured/.test(body))
    return googleNotSetUp(
      "The Sheets or Drive API is switched off in the service account's project. The bot's operator must enable it.",
    );
  if (body.includes('storageQuotaExceeded'))
    return googleNotSetUp(
      'A service account cannot own files, so GOOGLE_SHARED_DRIVE_ID must name a shared drive.',
    );
  if (status === 404)
    return sheetMissing('Google has no such spreadsheet. It may have been deleted.');
  if (status === 403)
    return sheetNotShared(`Share the spreadsheet with ${accountEmail} as an editor.`);
  return googleRefused(`Google said: ${storable(truncate(messageOf(error), 300))}`);
}
