import { Button } from '@mantine/core';
import { Compass, TriangleAlert } from 'lucide-react';
import { Link, useRouteError } from 'react-router';
import { Empty, messageOf } from '../kit';

export function NotFound({ children = 'The address may be wrong, or the page may not be yours.' }) {
  return (
    <Empty
      isPage
      icon={Compass}
      title="There is no such page"
      action={
        <Button component={Link} to="/servers" variant="default">
          Go to your servers
        </Button>
      }
    >
      {children}
    </Empty>
  );
}

/** Also what a tab that was open during an upgrade sees, since its files are gone. */
export function Crash() {
  return (
    <Empty
      isPage
      icon={TriangleAlert}
      title="This page could not be shown"
      action={<Button onClick={() => location.reload()}>Reload</Button>}
    >
      {messageOf(useRouteError())}
    </Empty>
  );
}
