import {
  arg,
  button,
  card,
  defineComponent,
  escapeText,
  formatCount,
  type Message,
  plural,
  roleMention,
  row,
  type Tone,
} from '../../../../platform/index.js';
import type { ChangeStatus, RoleChange } from '../role-change.entities.js';

const BAR_WIDTH = 20;

export const cancelChange = defineComponent({
  name: 'role.cancel',
  access: 'admin',
  args: { changeId: arg.id },
});

const LOOKS: Record<ChangeStatus, { title: string; tone: Tone }> = {
  running: { title: 'Giving a role', tone: 'brand' },
  done: { title: 'Role given', tone: 'success' },
  cancelled: { title: 'Cancelled', tone: 'warning' },
  failed: { title: 'Stopped', tone: 'error' },
};

function cancelRow({ id, status }: RoleChange) {
  return status === 'running'
    ? [row(button(cancelChange.id({ changeId: id }), 'Cancel', { style: 'danger' }))]
    : [];
}

export function progress(change: RoleChange): Message {
  const { roleId, status, total, given, skipped, failure } = change;
  const filled = Math.floor(((given + skipped) / Math.max(total, 1)) * BAR_WIDTH);
  const lines = [
    `${roleMention(roleId)} went to ${formatCount(given)} of ${plural(total, 'member')}.`,
    status === 'running' && '█'.repeat(filled).padEnd(BAR_WIDTH, '░'),
    skipped > 0 && `${formatCount(skipped)} left before their turn.`,
    failure && escapeText(failure),
  ];
  return card(
    { ...LOOKS[status], description: lines.filter(Boolean).join('\n') },
    ...cancelRow(change),
  );
}

export function started(change: RoleChange): Message {
  const role = roleMention(change.roleId);
  if (change.total === 0)
    return card({ title: 'Nothing to do', description: `Nobody there lacks ${role}.` });
  return card(
    {
      tone: 'success',
      title: 'Started',
      description: `${role} goes to ${plural(change.total, 'member')}. The progress is posted here.`,
    },
    ...cancelRow(change),
  );
}
