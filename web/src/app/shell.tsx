import { AppShell, Box, Burger, Drawer, Group, Stack } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import { Outlet } from 'react-router';
import { Status, useSession } from '../kit';
import { Brand, PageStart, SchemeSwitch, UserMenu } from './header-parts';
import { Navigation } from './navigation';
import type { Area } from './page';
import { SignIn } from './sign-in';

/** Around the pages that need a login. */
export function Shell({ area }: { area: Area }) {
  const { user, sandbox } = useSession();
  const [isOpen, drawer] = useDisclosure();
  if (!user) return <SignIn />;

  return (
    <AppShell
      header={{ height: 56 }}
      navbar={{ width: 248, breakpoint: 'sm', collapsed: { mobile: true } }}
      style={{ '--app-shell-border-color': 'var(--line)' }}
    >
      <AppShell.Header>
        <PageStart />
        <Group h="100%" px="md" gap="sm" wrap="nowrap">
          <Burger
            opened={isOpen}
            onClick={drawer.open}
            hiddenFrom="sm"
            size="sm"
            aria-label="Menu"
          />
          <Brand />
          {sandbox && <Status tone="warn">Sandbox</Status>}
          <Group gap="xs" ml="auto" wrap="nowrap">
            <SchemeSwitch />
            <UserMenu />
          </Group>
        </Group>
      </AppShell.Header>
      <AppShell.Navbar p="sm" visibleFrom="sm" aria-label="Pages" style={{ overflowY: 'auto' }}>
        <Navigation area={area} />
      </AppShell.Navbar>
      <Drawer opened={isOpen} onClose={drawer.close} size={300} title="Menu" hiddenFrom="sm">
        <Navigation area={area} onGo={drawer.close} />
      </Drawer>
      <AppShell.Main id="main" tabIndex={-1}>
        <Box maw={1160} mx="auto" p={{ base: 'md', sm: 'xl' }}>
          <Stack gap="lg">
            <Outlet />
          </Stack>
        </Box>
      </AppShell.Main>
    </AppShell>
  );
}
