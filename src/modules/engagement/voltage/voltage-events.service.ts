import { Injectable } from '@nestjs/common';
import { defineEvent, EventsService, type GuildContext, On } from '../../../platform/index.js';
import { type ClosedCycle, cycleClosed } from './cycle-closing.service.js';
import { closedCycleSchema, presentClosedCycle } from './http/voltage.schemas.js';

export const cycleClosedEvent = defineEvent({
  type: 'cycle.closed',
  summary: 'A cycle ended and its winners are fixed',
  data: closedCycleSchema,
});

@Injectable()
export class VoltageEventsService {
  constructor(private readonly events: EventsService) {}

  @On(cycleClosed)
  publish(tx: GuildContext, cycle: ClosedCycle): Promise<void> {
    return this.events.publish(tx, cycleClosedEvent, presentClosedCycle(cycle));
  }
}
