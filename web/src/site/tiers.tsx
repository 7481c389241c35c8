import type { TierOffer } from '@galvan/sdk';
import { Box, Group, SimpleGrid, Stack, Text } from '@mantine/core';
import { Check, Minus } from 'lucide-react';
import type { ReactNode } from 'react';
import { DataTable, humanize, Loaded, Status, useApi } from '../kit';

interface Props {
  current?: string;
  footer: (offer: TierOffer) => ReactNode;
}

function Prices({ offer: { free, prices } }: { offer: TierOffer }) {
  const providers = [...new Set(prices.map(({ provider }) => provider))];
  const labelsAt = (store: string) =>
    prices.filter(({ provider }) => provider === store).map(({ label }) => label);
  const [main, ...others] = providers;
  if (free)
    return (
      <>
        <Text fw={650} fz={22}>
          Free
        </Text>
        {main && (
          <Text size="sm" c="dimmed">
            List price: {labelsAt(main).join(' or ')}
          </Text>
        )}
      </>
    );
  if (!main) return null;
  const [first, second] = labelsAt(main);
  return (
    <>
      <Text fw={650} fz={22}>
        {first}
      </Text>
      {second && <Text size="sm">or {second}</Text>}
      {others.map((store) => (
        <Text key={store} size="sm" c="dimmed">
          At {humanize(store)}: {labelsAt(store).join(' or ')}
        </Text>
      ))}
    </>
  );
}

function Comparison({ tiers }: { tiers: readonly TierOffer[] }) {
  const features = [...new Set(tiers.flatMap((tier) => tier.features))];
  return (
    <DataTable
      label="What each tier holds"
      rows={features}
      empty="No tier"
      columns={[
        { header: 'Feature', cell: (feature) => feature },
        ...tiers.map(({ tier, features: held }) => ({
          header: humanize(tier),
          cell: (feature: string) =>
            held.includes(feature) ? (
              <Check size={17} role="img" aria-label="Included" color="var(--good)" />
            ) : (
              <Minus size={17} role="img" aria-label="Not included" opacity={0.4} />
            ),
        })),
      ]}
    />
  );
}

/** Each tier's prices, above a table of what it holds. */
export function TierCards({ current, footer }: Props) {
  return (
    <Loaded query={useApi('listTiers')}>
      {({ data }) => (
        <Stack gap="sm">
          <SimpleGrid cols={{ base: 1, md: 3 }} spacing="sm">
            {data.map((offer) => (
              <Stack
                key={offer.tier}
                className="panel"
                p="lg"
                gap="sm"
                style={
                  offer.tier === current
                    ? { borderColor: 'var(--mantine-color-amber-6)' }
                    : undefined
                }
              >
                <Group justify="space-between">
                  <Text fw={650} size="lg">
                    {humanize(offer.tier)}
                  </Text>
                  {offer.tier === current && <Status tone="warn">Current</Status>}
                </Group>
                <Box flex={1}>
                  <Prices offer={offer} />
                </Box>
                {footer(offer)}
              </Stack>
            ))}
          </SimpleGrid>
          <Comparison tiers={data} />
        </Stack>
      )}
    </Loaded>
  );
}
