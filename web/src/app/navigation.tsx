import { Divider, Stack, Text } from '@mantine/core';
import { Wrench } from 'lucide-react';
import { generatePath, NavLink, useParams } from 'react-router';
import { useSession } from '../kit';
import { GuildSwitcher } from './guild-switcher';
import { type Area, GROUPS, type Page } from './page';
import { PAGES, patternOf } from './pages';

interface Props {
  area: Area;
  onGo?: () => void;
}

function PageLink({ page, isExact, onGo }: { page: Page; isExact: boolean; onGo?: () => void }) {
  const to = generatePath(patternOf(page), useParams());
  return (
    <NavLink to={to} end={isExact} className="nav-link" onClick={onGo}>
      {page.nav && <page.nav.icon size={17} />}
      {page.title}
    </NavLink>
  );
}

/** The pages of the area that one is in, and below them the ways to the other areas. */
export function Navigation({ area, onGo }: Props) {
  const { sandbox, user } = useSession();
  const listed = PAGES.filter((page) => page.nav && (sandbox || !page.sandboxOnly));
  const own = area === 'home' ? [] : listed.filter((page) => page.area === area);
  const groups = Map.groupBy(own, (page) => page.nav?.group);
  const elsewhere = [
    ...listed.filter((page) => page.area === 'home'),
    ...listed.filter((page) => page.area === 'site' && page.sandboxOnly),
  ];
  const operatorHome = listed.find((page) => page.area === 'operator');

  return (
    <Stack gap="sm">
      {area === 'guild' && <GuildSwitcher onGo={onGo} />}
      {GROUPS.filter((group) => groups.has(group)).map((group) => (
        <div key={group}>
          {group !== 'Main' && (
            <Text size="xs" fw={600} c="dimmed" px={10} pb={4}>
              {group}
            </Text>
          )}
          {groups.get(group)?.map((page) => (
            <PageLink key={page.path} page={page} isExact={!page.path} onGo={onGo} />
          ))}
        </div>
      ))}
      {own.length > 0 && <Divider color="var(--line)" />}
      <div>
        {elsewhere.map((page) => (
          <PageLink key={page.path} page={page} isExact onGo={onGo} />
        ))}
        {user?.operator && operatorHome && area !== 'operator' && (
          <NavLink to={patternOf(operatorHome)} className="nav-link" onClick={onGo}>
            <Wrench size={17} />
            Operator
          </NavLink>
        )}
      </div>
    </Stack>
  );
}
