import { messageOf } from '../../platform/errors.js';

export interface Check {
  readonly isOk: boolean;
  /** Worth the operator's eye, though Galvan works. */
  readonly isWarning?: boolean;
  readonly text: string;
}

export const fine = (text: string): Check => ({ isOk: true, text });
export const warning = (text: string): Check => ({ isOk: true, isWarning: true, text });
export const fault = (text: string): Check => ({ isOk: false, text });

export function none(count: number, whenFine: string, trouble: string): Check {
  return count === 0 ? fine(whenFine) : fault(`${trouble}: ${count}.`);
}

/** A check that throws has failed, and holds up no other. */
export async function tried(
  subject: string,
  check: () => Promise<Check | Check[]>,
): Promise<Check[]> {
  try {
    return [await check()].flat();
  } catch (error) {
    return [fault(`${subject}: ${messageOf(error)}`)];
  }
}
