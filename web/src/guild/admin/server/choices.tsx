import type { PurchaseChoices, TierOffer } from '@galvan/sdk';
import { Text, TextInput } from '@mantine/core';
import { ActionButton, api, FormButton, humanize, useGuildId, useSession } from '../../../kit';
import { useIsLocked } from '../settings/tier';

type Choice = PurchaseChoices['choices'][number];

function intervalOf({ price }: Choice) {
  const interval = price?.interval_count === 1 ? price.interval : undefined;
  return interval === 'month' || interval === 'year' ? interval : undefined;
}

function labelOf(choice: Choice, isFirst: boolean): string {
  const tier = humanize(choice.tier);
  const interval = intervalOf(choice);
  const period = interval ? `, ${interval}ly` : '';
  if (choice.kind === 'change') return `Change to ${tier}${period}`;
  if (isFirst) return `Buy ${tier}`;
  return choice.provider === 'whop' ? `Buy through Whop${period}` : `Buy ${tier}${period}`;
}

export function TierChoices({ tier, choices }: { tier: TierOffer['tier']; choices: Choice[] }) {
  const guildId = useGuildId();
  const user_id = useSession().user?.id ?? '';
  const isUpgrade = useIsLocked()(tier);
  const own = choices.filter((choice) => choice.tier === tier);
  if (own.length === 0)
    return (
      <Text size="sm" c="dimmed">
        {isUpgrade ? 'Ask the operator for it.' : 'This server has it.'}
      </Text>
    );

  return own.map((choice, index) => {
    const { provider } = choice;
    const interval = intervalOf(choice);
    return provider === 'discord' ? (
      <Text key={index} size="xs" c="dimmed" ta="center">
        In Discord&apos;s store: run /premium buy.
      </Text>
    ) : (
      <ActionButton
        key={index}
        variant={isUpgrade && index === 0 ? 'filled' : 'default'}
        run={() =>
          api.createCheckoutLink(guildId, {
            user_id,
            tier,
            provider,
            ...(interval && { interval }),
          })
        }
        onDone={({ url }) => location.assign(url)}
      >
        {labelOf(choice, index === 0)}
      </ActionButton>
    );
  });
}

export function ClaimButton() {
  const guildId = useGuildId();
  return (
    <FormButton
      label="Use a licence key"
      initial={{ license_key: '' }}
      submit={async (values) => {
        const seat = await api.claimSeat(values);
        return api.activateSeat(guildId, seat.id, { move: true });
      }}
      done="The seat is yours, and active here"
    >
      {(form) => (
        <TextInput
          label="Licence key"
          description="Whop shows it with your purchase."
          autoComplete="off"
          required
          {...form.text('license_key')}
        />
      )}
    </FormButton>
  );
}
