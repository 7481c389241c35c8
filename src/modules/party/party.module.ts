import { defineFeature, FeatureModule, setting } from '../../platform/index.js';
import { PartyController } from './party.controller.js';
import { PollCommand } from './poll.command.js';
import { Polls } from './polls.js';
import { RandomCommands } from './random.commands.js';

const partyFeature = defineFeature({
  id: 'party',
  title: 'Party tools',
  description: 'Random picks, random teams and polls.',
  tier: 'starter',
  commandGroups: { random: 'Pick names and teams at random' },
  settings: { enabled: setting.enabled() },
});

@FeatureModule(partyFeature, {
  controllers: [PartyController],
  providers: [PollCommand, Polls, RandomCommands],
})
export class PartyModule {}
