import type { License } from '@galvan/sdk';
import { useQuery } from '@tanstack/react-query';
import { useSearchParams } from 'react-router';
import { apiQuery, humanize, Loaded, Note, PageHeader, useGuildId } from '../../../kit';
import { TierCards } from '../../../site/tiers';
import { ClaimButton, TierChoices } from './choices';
import { OwnSeats, ServerSeats } from './seats';

// A payment is confirmed some seconds after the buyer is back.
const POLLED = { refetchInterval: 5000 };

function Thanks({ license }: { license: License }) {
  const [query] = useSearchParams();
  const bought = license.offers.find(({ tier }) => tier === query.get('bought'))?.tier;
  if (!bought) return null;
  return license.seats.some(({ tier }) => tier === bought) ? (
    <Note tone="good">Thank you. {humanize(bought)} is active in this server.</Note>
  ) : (
    <Note>
      Thank you. {humanize(bought)} starts once the payment is confirmed: within seconds for a card,
      and a few days for a bank debit.
    </Note>
  );
}

export default function Billing() {
  const guildId = useGuildId();
  const query = useQuery({ ...apiQuery('getLicense', guildId), ...POLLED });
  const shop = useQuery({ ...apiQuery('listPurchaseChoices', guildId), ...POLLED }).data;
  const tier = query.data?.tier;
  return (
    <>
      <PageHeader
        title="Billing"
        description={
          tier &&
          `This server has ${tier === 'none' ? 'no' : `the ${humanize(tier)}`} tier. If one lapses, nothing is deleted.`
        }
        actions={query.data?.offers.some(({ provider }) => provider === 'whop') && <ClaimButton />}
      />
      <Loaded query={query}>
        {(license) => (
          <>
            <Thanks license={license} />
            {shop?.notes.map((note) => (
              <Note key={note}>{note}</Note>
            ))}
            <TierCards
              current={license.tier}
              footer={(offer) => shop && <TierChoices tier={offer.tier} choices={shop.choices} />}
            />
            <ServerSeats seats={license.seats} />
            <OwnSeats />
          </>
        )}
      </Loaded>
    </>
  );
}
