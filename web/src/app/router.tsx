import { Suspense } from 'react';
import { createBrowserRouter, Outlet, type RouteObject } from 'react-router';
import { useSession } from '../kit';
import { Crash, NotFound } from './dead-ends';
import { GuildGate } from './guild-gate';
import type { Area, Page } from './page';
import { PAGES, patternOf } from './pages';
import { Shell } from './shell';
import { SiteFrame } from './site-frame';

function Guarded({ page }: { page: Page }) {
  const { sandbox, user } = useSession();
  const isHidden = (page.sandboxOnly && !sandbox) || (page.area === 'operator' && !user?.operator);
  return isHidden ? <NotFound /> : <Outlet />;
}

function routesOf(area: Area): RouteObject[] {
  return PAGES.filter((page) => page.area === area).map((page) => ({
    element: <Guarded page={page} />,
    errorElement: <Crash />,
    children: [
      {
        path: patternOf(page),
        handle: page.title,
        lazy: async () => ({ Component: (await page.load()).default }),
      },
    ],
  }));
}

const SIGNED_IN = ['home', 'advertiser', 'publisher', 'operator'] as const;

export const router = createBrowserRouter([
  {
    element: (
      <Suspense>
        <Outlet />
      </Suspense>
    ),
    errorElement: <Crash />,
    hydrateFallbackElement: <></>,
    children: [
      ...routesOf('bare'),
      {
        element: <SiteFrame />,
        children: [...routesOf('site'), { path: '*', element: <NotFound /> }],
      },
      {
        element: <Shell area="guild" />,
        children: [{ element: <GuildGate />, children: routesOf('guild') }],
      },
      ...SIGNED_IN.map((area) => ({ element: <Shell area={area} />, children: routesOf(area) })),
    ],
  },
]);
