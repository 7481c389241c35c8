import { Anchor, Group } from '@mantine/core';
import { useApi } from '../kit';

/** The operator's terms and policies, for the foot of every page that needs no login. */
export function PolicyLinks() {
  const { data: policies } = useApi('listPolicies');
  return (
    <Group component="nav" aria-label="Policies" justify="center" gap="4px 20px" p="md">
      {policies?.data.map(({ kind, label, url }) => (
        <Anchor key={kind} href={url} size="xs" c="dimmed" underline="always">
          {label}
        </Anchor>
      ))}
    </Group>
  );
}
