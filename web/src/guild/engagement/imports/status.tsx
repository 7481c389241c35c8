import type { Import } from '@galvan/sdk';
import { humanize, Status, type Tone } from '../../../kit';

const TONES: Partial<Record<Import['status'], Tone>> = {
  previewed: 'warn',
  applied: 'good',
  failed: 'bad',
  undone: 'plain',
};

export const KINDS = { xp: 'XP', points: 'Points' };

export function isUnderWay(found: Import | undefined): boolean {
  return found !== undefined && !(found.status in TONES);
}

export function ImportStatus({ status }: Pick<Import, 'status'>) {
  return (
    <Status tone={TONES[status] ?? 'info'}>
      {status === 'previewed' ? 'Not applied yet' : humanize(status)}
    </Status>
  );
}
