import { NumberInput, TextInput } from '@mantine/core';
import { api, Choice, FormButton, formatPoints } from '../../../kit';

export interface MemberIds {
  guildId: string;
  userId: string;
}

const DIRECTIONS = { creditPoints: 'Credit', debitPoints: 'Debit' };
const XP_CHANGES = { add: 'Add XP', set: 'Set XP', level: 'Set the level' };

export function AdjustPoints({ guildId, userId }: MemberIds) {
  const initial: { how: keyof typeof DIRECTIONS; amount: string; reason: string } = {
    how: 'creditPoints',
    amount: '',
    reason: '',
  };
  return (
    <FormButton
      label="Adjust points"
      submitLabel="Post"
      initial={initial}
      submit={({ how, amount, reason }) =>
        api[how](guildId, { user_id: userId, amount, reason: reason || null })
      }
      done={({ balance }) => `The balance is now ${formatPoints(balance)}.`}
    >
      {(form) => (
        <>
          <Choice label="Direction" options={DIRECTIONS} {...form.field('how')} />
          <TextInput
            label="Amount"
            inputMode="decimal"
            required
            data-autofocus
            {...form.text('amount')}
          />
          <TextInput
            label="Reason"
            description="The member sees it in their history."
            {...form.text('reason')}
          />
        </>
      )}
    </FormButton>
  );
}

export function ChangeXp({ guildId, userId }: MemberIds) {
  const initial: { how: keyof typeof XP_CHANGES; value: string | number } = {
    how: 'add',
    value: '',
  };
  function submit({ how, value }: typeof initial) {
    const amount = Number(value);
    const bodies = { add: { add: amount }, set: { set: amount }, level: { level: amount } };
    return api.changeXp(guildId, userId, bodies[how]);
  }
  return (
    <FormButton
      label="Change XP"
      button={{ variant: 'default' }}
      initial={initial}
      submit={submit}
      done={({ level }) => `They are now level ${level}.`}
    >
      {(form) => (
        <>
          <Choice label="Change" options={XP_CHANGES} {...form.field('how')} />
          <NumberInput
            label={form.values.how === 'level' ? 'Level' : 'XP'}
            description={form.values.how === 'add' && 'A negative amount takes XP away.'}
            allowDecimal={false}
            required
            data-autofocus
            {...form.field('value')}
          />
        </>
      )}
    </FormButton>
  );
}
