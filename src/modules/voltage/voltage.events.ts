import { Injectable } from '@nestjs/common';
import { defineEvent, Events, type GuildContext, On } from '../../platform/index.js';
import { type ClosedCycle, cycleClosed } from './closing.js';
import { closedCycleSchema, presentClosedCycle } from './http/voltage.schemas.js';

export const cycleClosedEvent = defineEvent({
  type: 'cycle.closed',
  summary: 'A cycle ended and its winners are fixed',
  data: closedCycleSchema,
});

@Injectable()
export class VoltageEvents {
  constructor(private readonly events: Events) {}

  @On(cycleClosed)
  publish(tx: GuildContext, cycle: ClosedCycle): Promise<void> {
    return this.events.publish(tx, cycleClosedEvent, presentClosedCycle(cycle));
  }
}
