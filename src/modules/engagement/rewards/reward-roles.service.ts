import { Injectable } from '@nestjs/common';
import { type GuildContext, On, SettingsService } from '../../../platform/index.js';
import { type Measure, rolesEarnedBy } from '../../core/guilds/index.js';
import { rewardsFeature } from './rewards.feature.js';

/** Tells the check on rank which roles voltage can win. */
@Injectable()
export class RewardRolesService {
  constructor(private readonly settings: SettingsService) {}

  @On(rolesEarnedBy)
  async earnedBy(ctx: GuildContext, measure: Measure): Promise<string[]> {
    if (measure !== 'voltage') return [];
    const settings = await this.settings.get(ctx, rewardsFeature);
    return [
      settings.high_voltage_role_id,
      settings.champion_role_id,
      settings.first_place_role_id,
      settings.second_place_role_id,
      settings.third_place_role_id,
    ].filter((roleId) => roleId !== null);
  }
}
