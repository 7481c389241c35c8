import {
  Anchor,
  Box,
  Button,
  Container,
  Group,
  SimpleGrid,
  Stack,
  Text,
  Title,
} from '@mantine/core';
import {
  BookText,
  Braces,
  type LucideIcon,
  Settings2,
  Stethoscope,
  TrendingUp,
  Zap,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { PAGES } from '../app/pages';
import { DiscordMessage } from '../discord';
import { loginUrl, Status, useSession } from '../kit';
import { TierCards } from './tiers';

const FEATURES: [LucideIcon, string, string][] = [
  [
    Zap,
    'Activity becomes voltage',
    'Messages, reactions and time in voice all count. Each week the top members share a pool of points.',
  ],
  [
    BookText,
    'Points you can trust',
    'Every point is in a double-entry ledger. Nothing is paid twice, and a mistake can be reversed.',
  ],
  [
    TrendingUp,
    'Levels that move with you',
    'XP, level roles and rank cards. Import them from your old bot, with a preview and an undo.',
  ],
  [
    Settings2,
    'Run it where you like',
    'Every setting is in Discord, in this dashboard and in the API, and applies at once.',
  ],
  [
    Stethoscope,
    'It says what is wrong',
    'A missing permission or a deleted channel shows up with its fix, and never fails in silence.',
  ],
  [
    Braces,
    'Built to be built on',
    'Scoped API keys, signed webhooks and a typed SDK for your own site and bots.',
  ],
];

const EXAMPLE = {
  embeds: [
    {
      color: 0xf5b700,
      title: "This week's winners",
      description: [
        '🥇 **amber\\_fox** · 4,820 voltage · 48.20 points',
        '🥈 **blue\\_heron** · 3,110 voltage · 31.10 points',
        '🥉 **copper\\_owl** · 2,070 voltage · 20.70 points',
      ].join('\n'),
      fields: [
        { name: 'Pool', value: '100.00 points', inline: true },
        { name: 'Next cycle', value: 'Has begun', inline: true },
      ],
      footer: { text: 'An example' },
    },
  ],
};

function Band({ title, lead, children }: { title: string; lead: string; children: ReactNode }) {
  return (
    <Box component="section" py={{ base: 32, sm: 48 }}>
      <Title order={2} fz={26}>
        {title}
      </Title>
      <Text c="dimmed" mt={4} mb="xl">
        {lead}
      </Text>
      {children}
    </Box>
  );
}

function Hero() {
  const { sandbox, user } = useSession();
  const hasPlayground = sandbox && PAGES.some(({ path }) => path === 'playground');
  return (
    <SimpleGrid
      cols={{ base: 1, md: 2 }}
      spacing={56}
      verticalSpacing="xl"
      py={{ base: 40, sm: 88 }}
      style={{ alignItems: 'center' }}
    >
      <Stack gap="lg" align="flex-start">
        {sandbox && <Status tone="warn">A sandbox: Discord is simulated</Status>}
        <Title order={1} fz={{ base: 34, sm: 48 }} lh={1.08} lts="-0.035em">
          Reward the people who keep your server alive
        </Title>
        <Text size="lg" c="dimmed">
          Galvan turns activity in Discord into voltage, and pays each week&apos;s winners in
          points. Add it, and your members start earning.
        </Text>
        <Group gap="sm">
          {hasPlayground ? (
            <Button component={Link} to="/playground" size="md">
              Try the playground
            </Button>
          ) : (
            <Button component="a" href="/invite" size="md">
              Add to Discord
            </Button>
          )}
          <Button
            component="a"
            href={user ? '/servers' : loginUrl('/servers')}
            size="md"
            variant="default"
          >
            Open the dashboard
          </Button>
        </Group>
      </Stack>
      <Box
        p={{ base: 'md', sm: 48 }}
        bdrs={20}
        bg="color-mix(in srgb, var(--mantine-color-amber-6) 16%, var(--canvas))"
      >
        <Box w="fit-content" mx="auto" bdrs={6} style={{ boxShadow: 'var(--mantine-shadow-lg)' }}>
          <DiscordMessage message={EXAMPLE} />
        </Box>
      </Box>
    </SimpleGrid>
  );
}

export default function Front() {
  return (
    <Container size="lg">
      <Hero />
      <Band
        title="One bot for the whole community"
        lead="Switch on what you need, and leave the rest off."
      >
        <SimpleGrid cols={{ base: 1, xs: 2, md: 3 }} spacing="sm">
          {FEATURES.map(([Icon, title, text]) => (
            <Stack key={title} className="panel" p="lg" gap={6}>
              <Icon size={22} style={{ color: 'var(--warn)' }} />
              <Title order={3} mt={6}>
                {title}
              </Title>
              <Text size="sm" c="dimmed">
                {text}
              </Text>
            </Stack>
          ))}
        </SimpleGrid>
      </Band>
      <Band title="Tiers" lead="A seat gives one server its tier, and you can move it to another.">
        <TierCards
          footer={({ free, on_sale }) => (
            <Text size="sm" fw={550}>
              {free
                ? 'Every server has it'
                : on_sale
                  ? 'Buy it in the dashboard, or with /premium buy'
                  : 'By arrangement'}
            </Text>
          )}
        />
      </Band>
      <Group
        component="footer"
        py="xl"
        fz="sm"
        gap="lg"
        style={{ borderTop: '1px solid var(--line)' }}
      >
        <Anchor inherit href="/invite">
          Add to Discord
        </Anchor>
        <Anchor inherit component={Link} to="/commands">
          Commands
        </Anchor>
        <Anchor inherit href="/docs">
          API docs
        </Anchor>
        <Anchor inherit component={Link} to="/ads">
          Advertise or publish
        </Anchor>
      </Group>
    </Container>
  );
}
