import { Button, Center, Stack, Text, Title } from '@mantine/core';
import { useLocation, useSearchParams } from 'react-router';
import { loginUrl, Note, useSession } from '../kit';
import { Brand } from './header-parts';
import { PolicyLinks } from './policy-links';

const FAILURES: Record<string, string> = {
  expired: 'That login took too long, or began in another browser. Try again.',
  declined: 'You cancelled at Discord, so you are not signed in.',
  refused: 'Discord did not confirm who you are. Try again in a moment.',
};

export function SignIn() {
  const { login_available, sandbox } = useSession();
  const { pathname } = useLocation();
  const failure = FAILURES[useSearchParams()[0].get('login') ?? ''];

  return (
    <Center component="main" mih="85dvh" p="md">
      <title>Sign in · Galvan</title>
      <Stack className="panel" p="xl" w={400} maw="100%">
        <Brand />
        <Title order={1}>Sign in</Title>
        <Text c="dimmed" size="sm">
          {sandbox
            ? 'This is a sandbox, so you need no Discord account: pick a demo member on the next page.'
            : 'Galvan reads your name and your list of servers, and nothing else.'}
        </Text>
        {failure && <Note tone="warn">{failure}</Note>}
        {login_available ? (
          <Button component="a" href={loginUrl(pathname)} size="md">
            Continue with Discord
          </Button>
        ) : (
          <Note tone="warn">
            Signing in is not set up here. The operator turns it on with DISCORD_CLIENT_SECRET.
          </Note>
        )}
        <PolicyLinks />
      </Stack>
    </Center>
  );
}
