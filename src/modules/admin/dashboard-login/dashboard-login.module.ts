import { deletedAfter, FeatureModule, platformData } from '../../../platform/index.js';
import { CookiesService } from './cookies.service.js';
import { dashboardLoginFeature } from './dashboard-login.feature.js';
import { DiscordOauthClient } from './discord-oauth.client.js';
import { LoginController } from './http/login.controller.js';
import { MemberAccessService } from './member-access.service.js';
import { ModulesController } from './http/modules.controller.js';
import { SessionController } from './http/session.controller.js';
import { Session } from './session.entities.js';
import { SessionsService } from './sessions.service.js';
import { StaticSiteService } from './static-site.service.js';

@FeatureModule(dashboardLoginFeature, {
  entities: [Session],
  data: [
    platformData(
      Session,
      "A signed-in person's id, name, avatar and list of servers, for 30 days or until they sign out.",
      deletedAfter(0, {
        what: 'Dashboard sessions, from their end 30 days after signing in',
        from: 'expires_at',
      }),
    ),
  ],
  controllers: [LoginController, ModulesController, SessionController],
  providers: [
    CookiesService,
    DiscordOauthClient,
    MemberAccessService,
    SessionsService,
    StaticSiteService,
  ],
})
export class DashboardLoginModule {}
