import { Box, Container, Group } from '@mantine/core';
import { NavLink, Outlet } from 'react-router';
import { useSession } from '../kit';
import { Brand, PageStart, SchemeSwitch, UserMenu } from './header-parts';
import { PAGES, patternOf } from './pages';
import { PolicyLinks } from './policy-links';

/** Around the pages that need no login. A page sets its own width. */
export function SiteFrame() {
  const { sandbox, user } = useSession();
  const pages = PAGES.filter(
    (page) => page.area === 'site' && page.nav && (sandbox || !page.sandboxOnly),
  );
  const links = (
    <>
      {pages.map((page) => (
        <NavLink key={page.path} to={patternOf(page)} className="nav-link">
          {page.title}
        </NavLink>
      ))}
      <a href="/docs" className="nav-link">
        API
      </a>
      {user && (
        <NavLink to="/servers" className="nav-link">
          Dashboard
        </NavLink>
      )}
    </>
  );

  return (
    <>
      <Box component="header" bg="var(--surface)" style={{ borderBottom: '1px solid var(--line)' }}>
        <PageStart />
        <Container size="lg">
          <Group h={56} gap="xs" wrap="nowrap">
            <Brand />
            <Group component="nav" aria-label="Site" gap={2} ml="lg" visibleFrom="xs">
              {links}
            </Group>
            <Group gap="xs" ml="auto" wrap="nowrap">
              <SchemeSwitch />
              <UserMenu />
            </Group>
          </Group>
          <Group component="nav" aria-label="Site" gap={0} pb={6} ml={-10} hiddenFrom="xs">
            {links}
          </Group>
        </Container>
      </Box>
      <main id="main" tabIndex={-1}>
        <Outlet />
      </main>
      <footer>
        <PolicyLinks />
      </footer>
    </>
  );
}
