import { FeatureModule, guildData, ONE_PER_GUILD } from '../../platform/index.js';
import { Bulletin } from './bulletin.entity.js';
import { Bulletins } from './bulletins.js';
import { MinecraftCommands } from './minecraft.commands.js';
import { MinecraftController } from './minecraft.controller.js';
import { minecraftFeature } from './minecraft.feature.js';
import { statusChanged } from './minecraft.schemas.js';
import { Locator } from './ping/locator.js';
import { Servers } from './servers.js';

@FeatureModule(minecraftFeature, {
  entities: [Bulletin],
  data: [guildData(Bulletin, { retention: ONE_PER_GUILD })],
  events: [statusChanged],
  controllers: [MinecraftController],
  providers: [Bulletins, Locator, MinecraftCommands, Servers],
})
export class MinecraftModule {}
