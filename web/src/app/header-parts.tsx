import {
  ActionIcon,
  Button,
  Group,
  Menu,
  Text,
  UnstyledButton,
  useComputedColorScheme,
  useMantineColorScheme,
  VisuallyHidden,
} from '@mantine/core';
import { LogOut, Moon, Sun } from 'lucide-react';
import { useEffect } from 'react';
import { Link, useLocation, useMatches } from 'react-router';
import { api, loginUrl, useAction, UserAvatar, useSession } from '../kit';
import logo from './logo.svg';

export function Brand() {
  return (
    <Link to="/" className="quiet-link">
      <Group gap={9} wrap="nowrap">
        <img src={logo} alt="" width={26} height={26} />
        <Text fw={680} size="lg" lts="-0.02em">
          Galvan
        </Text>
      </Group>
    </Link>
  );
}

/** Names the tab, starts each page at its top, and lets a keyboard jump past the navigation. */
export function PageStart() {
  const title = useMatches().at(-1)?.handle;
  const { pathname } = useLocation();
  useEffect(() => {
    scrollTo(0, 0);
  }, [pathname]);
  return (
    <>
      <title>{typeof title === 'string' ? `${title} · Galvan` : 'Galvan'}</title>
      <a href="#main" className="skip-link panel">
        Skip to the content
      </a>
    </>
  );
}

export function SchemeSwitch() {
  const { setColorScheme } = useMantineColorScheme();
  const other = useComputedColorScheme() === 'dark' ? 'light' : 'dark';
  return (
    <ActionIcon
      variant="subtle"
      color="gray"
      size="lg"
      aria-label={`Switch to the ${other} theme`}
      onClick={() => setColorScheme(other)}
    >
      {other === 'dark' ? <Moon size={18} /> : <Sun size={18} />}
    </ActionIcon>
  );
}

export function UserMenu() {
  const { user } = useSession();
  const signOut = useAction(async () => {
    await api.endSession();
    location.assign('/');
  });

  if (!user) {
    return (
      <Button component="a" href={loginUrl('/servers')} variant="default" size="xs">
        Sign in
      </Button>
    );
  }
  return (
    <Menu position="bottom-end" width={220}>
      <Menu.Target>
        <UnstyledButton>
          <VisuallyHidden>Account: {user.name}</VisuallyHidden>
          <UserAvatar id={user.id} name={user.name} avatar={user.avatar} size={32} />
        </UnstyledButton>
      </Menu.Target>
      <Menu.Dropdown>
        <Menu.Label>Signed in as {user.name}</Menu.Label>
        <Menu.Item component={Link} to="/servers">
          Your servers
        </Menu.Item>
        <Menu.Item leftSection={<LogOut size={15} />} onClick={() => signOut.mutate()}>
          Sign out
        </Menu.Item>
      </Menu.Dropdown>
    </Menu>
  );
}
