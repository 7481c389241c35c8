import { deletedAfter, FeatureModule, platformData } from '../../platform/index.js';
import { Cookies } from './cookies.js';
import { dashboardFeature } from './dashboard.feature.js';
import { DiscordLogin } from './discord-login.js';
import { LoginController } from './login.controller.js';
import { MemberAccess } from './member-access.js';
import { ModulesController } from './modules.controller.js';
import { SessionController } from './session.controller.js';
import { Session } from './session.entity.js';
import { Sessions } from './sessions.js';
import { Site } from './site.js';

@FeatureModule(dashboardFeature, {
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
  providers: [Cookies, DiscordLogin, MemberAccess, Sessions, Site],
})
export class DashboardModule {}
