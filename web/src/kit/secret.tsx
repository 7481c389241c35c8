import { Note } from './layout';
import { Copyable } from './values';

/** The receipt of a dialog that makes a key. */
export function ShownOnce({ value, label = 'key' }: { value: string; label?: string }) {
  return (
    <>
      <Note tone="warn">Copy this {label} now. It is shown only once.</Note>
      <Copyable value={value} label={label} />
    </>
  );
}
