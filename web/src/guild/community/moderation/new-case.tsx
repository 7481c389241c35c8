import { NativeSelect, Textarea } from '@mantine/core';
import { api, FormButton, formatDuration, MemberPicker, useGuildId } from '../../../kit';

const ACTIONS = ['Warn', 'Mute', 'Unmute', 'Kick', 'Temporary ban', 'Ban', 'Soft ban'];
const TIMED = ['Mute', 'Temporary ban'];
const DURATIONS = [600, 3600, 86_400, 604_800, 2_419_200].map((seconds) => ({
  value: String(seconds),
  label: formatDuration(seconds),
}));

interface Values {
  user_id: string | null;
  action: string;
  duration_seconds: string;
  reason: string;
}

const INITIAL: Values = { user_id: null, action: 'Warn', duration_seconds: '3600', reason: '' };

function act(guildId: string, { user_id, action, duration_seconds, reason }: Values) {
  const order = { user_id: user_id ?? '', reason: reason.trim() || undefined };
  const timed = { ...order, duration_seconds: Number(duration_seconds) };
  switch (action) {
    case 'Mute':
      return api.muteMember(guildId, timed);
    case 'Unmute':
      return api.unmuteMember(guildId, order);
    case 'Kick':
      return api.kickMember(guildId, order);
    case 'Temporary ban':
      return api.banUser(guildId, timed);
    case 'Ban':
      return api.banUser(guildId, order);
    case 'Soft ban':
      return api.softBanUser(guildId, order);
    default:
      return api.warnMember(guildId, order);
  }
}

export function NewCase() {
  const guildId = useGuildId();
  return (
    <FormButton
      label="New case"
      submitLabel="Carry it out"
      initial={INITIAL}
      submit={(values) => act(guildId, values)}
      done={({ id }) => `Case #${id} opened`}
    >
      {(form) => (
        <>
          <MemberPicker label="Member" required {...form.field('user_id')} />
          <NativeSelect label="Action" data={ACTIONS} {...form.text('action')} />
          {TIMED.includes(form.values.action) && (
            <NativeSelect label="For" data={DURATIONS} {...form.text('duration_seconds')} />
          )}
          <Textarea
            label="Reason"
            description="The member may be sent this."
            maxLength={400}
            rows={3}
            {...form.text('reason')}
          />
        </>
      )}
    </FormButton>
  );
}
