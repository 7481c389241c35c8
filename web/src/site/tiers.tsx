import type { TierOffer } from '@galvan/sdk';
import { Group, SimpleGrid, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { humanize, Loaded, Status, useApi } from '../kit';

interface Props {
  current?: string;
  footer: (offer: TierOffer) => ReactNode;
}

export function TierCards({ current, footer }: Props) {
  return (
    <Loaded query={useApi('listTiers')}>
      {({ data }) => (
        <SimpleGrid cols={{ base: 1, md: 3 }} spacing="sm">
          {data.map((offer) => (
            <Stack
              key={offer.tier}
              className="panel"
              p="lg"
              gap="sm"
              style={
                offer.tier === current ? { borderColor: 'var(--mantine-color-amber-6)' } : undefined
              }
            >
              <Group justify="space-between">
                <Text fw={650} size="lg">
                  {humanize(offer.tier)}
                </Text>
                {offer.tier === current && <Status tone="warn">Current</Status>}
              </Group>
              <Text size="sm" c="dimmed" flex={1}>
                {offer.summary}
              </Text>
              {footer(offer)}
            </Stack>
          ))}
        </SimpleGrid>
      )}
    </Loaded>
  );
}
