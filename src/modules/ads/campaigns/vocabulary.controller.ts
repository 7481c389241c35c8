import { Controller, Get } from '@nestjs/common';
import { z } from 'zod';
import { Operation } from '../../../platform/index.js';
import { DEVICES, TOPICS } from '../targeting/vocabulary.js';
import { MAX_QUESTIONS } from './campaigns.schemas.js';

const vocabularySchema = z
  .object({
    topics: z.array(z.enum(TOPICS)),
    devices: z.array(z.enum(DEVICES)),
    max_questions: z.int().meta({ description: 'In one survey.' }),
  })
  .meta({ id: 'AdVocabulary' });

@Controller('v1/ads/vocabulary')
export class VocabularyController {
  @Get()
  @Operation({
    id: 'getAdVocabulary',
    summary: 'List what a campaign can target',
    access: 'public',
    reply: vocabularySchema,
  })
  read() {
    return { topics: [...TOPICS], devices: [...DEVICES], max_questions: MAX_QUESTIONS };
  }
}
