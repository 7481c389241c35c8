import { Injectable } from '@nestjs/common';
import type { APIAttachment } from 'discord-api-types/v10';
import {
  Command,
  type CommandSpec,
  invalidRequest,
  type MemberContext,
  type OptionsOf,
  type Reply,
} from '../../../../platform/index.js';
import { AudioService } from '../audio.service.js';
import type { Format, Task } from '../task.js';
import { VoiceNotesService } from '../voice-notes.service.js';
import * as specs from './audio.definitions.js';
import { queuedView } from './audio.views.js';

const { USUAL } = specs;
const SHORTEST_CUT_SECONDS = 0.1;

interface Given {
  readonly file: APIAttachment;
  readonly second?: APIAttachment;
  readonly format?: Format | undefined;
}

@Injectable()
export class AudioCommands {
  constructor(
    private readonly audio: AudioService,
    private readonly voiceNotes: VoiceNotesService,
  ) {}

  @Command(specs.remaster)
  remaster(ctx: MemberContext, given: OptionsOf<typeof specs.remaster>) {
    return this.order(ctx, specs.remaster, given, {
      tool: 'remaster',
      lufs: given.loudness ?? USUAL.remasterLufs,
    });
  }

  @Command(specs.cleanup)
  cleanup(ctx: MemberContext, given: OptionsOf<typeof specs.cleanup>) {
    return this.order(ctx, specs.cleanup, given, { tool: 'cleanup' });
  }

  @Command(specs.normalize)
  normalize(ctx: MemberContext, given: OptionsOf<typeof specs.normalize>) {
    return this.order(ctx, specs.normalize, given, {
      tool: 'normalize',
      lufs: given.loudness ?? USUAL.normalizeLufs,
    });
  }

  @Command(specs.equalize)
  equalize(ctx: MemberContext, given: OptionsOf<typeof specs.equalize>) {
    const { bass = 0, mid = 0, treble = 0 } = given;
    if (!bass && !mid && !treble)
      throw invalidRequest('Give bass, mid or treble, such as bass: 6.');
    return this.order(ctx, specs.equalize, given, { tool: 'equalize', bass, mid, treble });
  }

  @Command(specs.mix)
  mix(ctx: MemberContext, given: OptionsOf<typeof specs.mix>) {
    return this.order(ctx, specs.mix, given, { tool: 'mix', secondDb: given.second_gain ?? 0 });
  }

  @Command(specs.pitchUp)
  pitchUp(ctx: MemberContext, given: OptionsOf<typeof specs.pitchUp>) {
    return this.order(ctx, specs.pitchUp, given, {
      tool: 'pitch',
      semitones: given.semitones ?? USUAL.semitones,
    });
  }

  @Command(specs.pitchDown)
  pitchDown(ctx: MemberContext, given: OptionsOf<typeof specs.pitchDown>) {
    return this.order(ctx, specs.pitchDown, given, {
      tool: 'pitch',
      semitones: -(given.semitones ?? USUAL.semitones),
    });
  }

  @Command(specs.stretch)
  stretch(ctx: MemberContext, given: OptionsOf<typeof specs.stretch>) {
    return this.order(ctx, specs.stretch, given, { tool: 'stretch', speed: given.speed });
  }

  @Command(specs.trim)
  trim(ctx: MemberContext, given: OptionsOf<typeof specs.trim>) {
    const { start, end } = given;
    if (end - start < SHORTEST_CUT_SECONDS)
      throw invalidRequest('end: must be at least 0.1 s after the start');
    return this.order(ctx, specs.trim, given, { tool: 'trim', start, end });
  }

  @Command(specs.convert)
  convert(ctx: MemberContext, given: OptionsOf<typeof specs.convert>) {
    return this.order(ctx, specs.convert, given, { tool: 'convert' });
  }

  @Command(specs.spectrogram)
  spectrogram(ctx: MemberContext, given: OptionsOf<typeof specs.spectrogram>) {
    return this.order(ctx, specs.spectrogram, given, { tool: 'spectrogram' });
  }

  @Command(specs.metadata)
  metadata(ctx: MemberContext, given: OptionsOf<typeof specs.metadata>) {
    return this.order(ctx, specs.metadata, given, { tool: 'metadata' });
  }

  @Command(specs.voiceFx)
  voiceFx(ctx: MemberContext, given: OptionsOf<typeof specs.voiceFx>) {
    return this.order(ctx, specs.voiceFx, given, { tool: 'voicefx', voice: given.effect });
  }

  @Command(specs.voiceNote)
  async voiceNote(ctx: MemberContext, { format = 'mp3' }: OptionsOf<typeof specs.voiceNote>) {
    const file = await this.voiceNotes.recording(ctx);
    return this.order(ctx, specs.voiceNote, { file, format }, { tool: 'convert' });
  }

  private async order(
    ctx: MemberContext,
    spec: CommandSpec,
    { file, second, format }: Given,
    task: Task,
  ): Promise<Reply> {
    const name = spec.name.replace('audio ', '');
    const files = second ? [file, second] : [file];
    return queuedView(name, await this.audio.queue(ctx, { name, task, files, format }));
  }
}
