import type { License, TierOffer } from '@galvan/sdk';
import { Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import {
  ActionButton,
  api,
  apiQuery,
  humanize,
  Loaded,
  PageHeader,
  useGuildId,
  useSession,
} from '../../kit';
import { TierCards } from '../../site/tiers';
import { useIsLocked } from '../settings/tier';
import { OwnSeats, ServerSeats } from './seats';

function Offers({ license, tier }: { license: License; tier: TierOffer['tier'] }) {
  const guildId = useGuildId();
  const user_id = useSession().user?.id ?? '';
  const isUpgrade = useIsLocked()(tier);
  const offers = license.offers.filter((offer) => offer.tier === tier);
  if (offers.length === 0)
    return (
      <Text size="sm" c="dimmed">
        {isUpgrade ? 'Ask the operator for it.' : 'Included.'}
      </Text>
    );

  return offers.map(({ provider }, index) =>
    provider === 'discord' ? (
      <Text key={provider} size="xs" c="dimmed" ta="center">
        In Discord&apos;s store: run /premium buy.
      </Text>
    ) : (
      <ActionButton
        key={provider}
        variant={isUpgrade && index === 0 ? 'filled' : 'default'}
        run={() => api.createCheckoutLink(guildId, { user_id, tier, provider })}
        onDone={({ url }) => location.assign(url)}
      >
        {index === 0 ? `Buy ${humanize(tier)}` : `Buy through ${humanize(provider)}`}
      </ActionButton>
    ),
  );
}

export default function Billing() {
  // A payment is confirmed some seconds after the buyer is back.
  const query = useQuery({ ...apiQuery('getLicense', useGuildId()), refetchInterval: 5000 });
  const tier = query.data?.tier;
  return (
    <>
      <PageHeader
        title="Billing"
        description={
          tier &&
          `This server has ${tier === 'none' ? 'no' : `the ${humanize(tier)}`} tier. If one lapses, nothing is deleted.`
        }
      />
      <Loaded query={query}>
        {(license) => (
          <>
            <TierCards
              current={license.tier}
              footer={(offer) => <Offers license={license} tier={offer.tier} />}
            />
            <ServerSeats seats={license.seats} />
            <OwnSeats />
          </>
        )}
      </Loaded>
    </>
  );
}
