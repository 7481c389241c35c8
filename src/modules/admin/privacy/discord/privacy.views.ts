import {
  type Access,
  type Attachment,
  button,
  card,
  hasAccess,
  type Lock,
  type Message,
  row,
  success,
} from '../../../../platform/index.js';
import { DAYS_AFTER_REMOVAL, type Kept } from '../erasures.service.js';
import * as controls from './privacy.definitions.js';

const danger = { style: 'danger' } as const;

function listed(heading: string, reasons: readonly string[]): string {
  return [heading, ...reasons.map((reason) => `- ${reason}`)].join('\n');
}

const CAN_STAY = '**What an erasure leaves, where it applies to you**';

export function privacyPanel(
  isTracked: boolean,
  access: Access,
  canStay: readonly string[],
): Message {
  const own = row(
    button(controls.exportMine.id({}), 'Export my data'),
    isTracked
      ? button(controls.tracking.id({ to: 'off' }), 'Stop tracking me')
      : button(controls.tracking.id({ to: 'on' }), 'Track me again'),
    button(controls.askToEraseMine.id({}), 'Erase my data', danger),
  );
  const disabled = !hasAccess(access, 'administrator');
  const whole = row(
    button(controls.exportGuild.id({}), 'Export the server', { disabled }),
    button(controls.askToEraseGuild.id({}), 'Erase the server', { ...danger, disabled }),
  );
  const status = isTracked
    ? '**On.** Your messages, reactions and time in voice are counted.'
    : '**Off.** Your activity is not counted, so it earns nothing.';

  return card(
    {
      title: 'Your privacy',
      description:
        'For this server, the bot keeps your name, your roles, counts of your activity and your ' +
        `points. All of it goes ${DAYS_AFTER_REMOVAL} days after the bot is removed.\n\n` +
        listed(CAN_STAY, canStay),
      fields: [{ name: 'Tracking', value: status }],
    },
    ...(hasAccess(access, 'admin') ? [own, whole] : [own]),
  );
}

export function eraseWarning(lock: Lock, canStay: readonly string[]): Message {
  return card(
    {
      tone: 'warning',
      title: 'Erase your data in this server?',
      description:
        'You lose your points, your voltage and the roles that they earned. This cannot be ' +
        'undone, and it resets no limit.\n\nWhile you are a member, the bot still learns your name ' +
        'and roles from Discord, and new activity counts unless you stop tracking.\n\n' +
        listed(CAN_STAY, canStay),
    },
    row(button(controls.eraseMine.id({}, lock), 'Erase for good', danger)),
  );
}

export function erasedView(title: string, kept: readonly Kept[]): Message {
  const reasons = [...new Set(kept.map(({ reason }) => reason))];
  return success(title, reasons.length > 0 ? listed('What stays:', reasons) : undefined);
}

export function exportView(file: Attachment): Message {
  return { ...success('Here is the export', 'Only you can see it.'), files: [file] };
}
