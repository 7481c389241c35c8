import { Injectable } from '@nestjs/common';
import {
  type GuildContext,
  On,
  type SettingsChange,
  settingsChanged,
  StandingsService,
} from '../../../platform/index.js';
import { membersReturned, RoleGrantsService } from '../../core/guilds/index.js';
import { PLACE_ROLES } from './distribution.service.js';
import { CHAMPION_ROLE, HIGH_VOLTAGE_ROLE } from './live-standings.service.js';
import { rewardsFeature } from './rewards.feature.js';

const SOURCES = [PLACE_ROLES, HIGH_VOLTAGE_ROLE, CHAMPION_ROLE];

/** While rewards are off, their roles stay with those who hold them, and nobody is given one. */
@Injectable()
export class PausedRolesService {
  constructor(
    private readonly roles: RoleGrantsService,
    private readonly standings: StandingsService,
  ) {}

  @On(settingsChanged)
  async followSettings(tx: GuildContext, { feature, changes }: SettingsChange): Promise<void> {
    if (feature !== rewardsFeature || changes.enabled?.to !== false) return;
    for (const source of SOURCES) await this.roles.withdrawOwed(tx, source);
  }

  @On(membersReturned)
  async followReturns(tx: GuildContext, userIds: readonly string[]): Promise<void> {
    if ((await this.standings.of(tx)).runs(rewardsFeature)) return;
    for (const source of SOURCES) await this.roles.replace(tx, source, [], userIds);
  }
}
