import { FeatureModule, guildData, ONE_PER_GUILD } from '../../../platform/index.js';
import { Bulletin } from './bulletin.entities.js';
import { BulletinsService } from './bulletins.service.js';
import { MinecraftCommands } from './discord/minecraft.commands.js';
import { MinecraftController } from './http/minecraft.controller.js';
import { minecraftFeature } from './minecraft.feature.js';
import { statusChanged } from './http/minecraft.schemas.js';
import { ServerAddressService } from './ping/server-address.service.js';
import { ServerStatusService } from './server-status.service.js';

@FeatureModule(minecraftFeature, {
  entities: [Bulletin],
  data: [guildData(Bulletin, { retention: ONE_PER_GUILD })],
  events: [statusChanged],
  controllers: [MinecraftController],
  providers: [BulletinsService, ServerAddressService, MinecraftCommands, ServerStatusService],
})
export class MinecraftModule {}
