import { z } from 'zod';
import {
  button,
  type Card,
  card,
  id,
  type Message,
  plural,
  row,
  success,
  userMention,
} from '../../../../platform/index.js';

export const scanResult = z.object({
  checked: z.int(),
  compliant: z.int().meta({ description: 'Wore the tag, and were under no automatic ban.' }),
  banned: z.array(id),
  lifted: z.array(id),
});
export type ScanResult = z.infer<typeof scanResult>;

const VIEWS = { summary: 'Summary', banned: 'Banned', lifted: 'Unbanned' } as const;
export type ScanView = keyof typeof VIEWS;

export function banNotice(userId: string, how: Card): Message {
  return {
    content: `${userMention(userId)}, you are off the voltage board until you wear this server's tag. Put it on in your profile, and you are back within 15 minutes.`,
    mentions: { users: [userId] },
    embeds: [how],
  };
}

export function scanReport(
  result: ScanResult,
  view: ScanView,
  idOf: (view: ScanView) => string,
): Message {
  const counts = {
    'Members checked': result.checked,
    'Bans placed': result.banned.length,
    'Bans lifted': result.lifted.length,
    'Already wearing it': result.compliant,
  };
  const body =
    view === 'summary'
      ? {
          fields: Object.entries(counts).map(([name, count]) => ({
            name,
            value: String(count),
            inline: true,
          })),
        }
      : { description: result[view].map(userMention).join('\n') || 'Nobody.' };
  const tabs = (['summary', 'banned', 'lifted'] as const).map((tab) =>
    button(idOf(tab), VIEWS[tab], { disabled: tab === view }),
  );
  return card({ title: `Tag scan: ${VIEWS[view].toLowerCase()}`, ...body }, row(...tabs));
}

export function switchReceipt(isOn: boolean, lifted: number): Message {
  return isOn
    ? success('The tag scan is on', 'The next one runs within 15 minutes.')
    : success('The tag scan is off', `${plural(lifted, 'automatic ban')} lifted.`);
}
