import { defineFeature, FeatureModule, setting } from '../../../platform/index.js';
import { PicksAndPollsController } from './picks-and-polls.controller.js';
import { PollCommands } from './discord/poll.commands.js';
import { PollsService } from './polls.service.js';
import { RandomCommands } from './discord/random.commands.js';

const partyFeature = defineFeature({
  id: 'party',
  title: 'Party tools',
  description: 'Random picks, random teams and polls.',
  tier: 'starter',
  commandGroups: { random: 'Pick names and teams at random' },
  settings: { enabled: setting.enabled() },
});

@FeatureModule(partyFeature, {
  controllers: [PicksAndPollsController],
  providers: [PollCommands, PollsService, RandomCommands],
})
export class PicksAndPollsModule {}
