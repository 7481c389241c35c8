import {
  FeatureModule,
  guildData,
  memberData,
  stays,
  WRITTEN_BY_OTHERS,
} from '../../../platform/index.js';
import { AnswerCommands } from './discord/answer.commands.js';
import { FormCommands } from './discord/form.commands.js';
import { CustomForm, Submission } from './forms.entities.js';
import { formsFeature } from './forms.feature.js';
import {
  formCreated,
  formDeleted,
  formRefilled,
  formSubmitted,
  formUpdated,
} from './http/forms.schemas.js';
import { FormsService } from './forms.service.js';
import { FormsController } from './http/forms.controller.js';
import { SubmissionsController } from './http/submissions.controller.js';
import { SubmissionsService } from './submissions.service.js';
import { submissionsMade } from './form-limits.js';

@FeatureModule(formsFeature, {
  entities: [CustomForm, Submission],
  data: [
    guildData(CustomForm, {
      retention: stays('At most 200 for each server, until an admin deletes them.'),
    }),
    memberData(Submission, {
      limits: [submissionsMade],
      mentions: { in: ['answers'], because: WRITTEN_BY_OTHERS },
      retention: stays(
        "The server's own records, which its limit for each member counts. They go when an admin deletes them or their form.",
      ),
    }),
  ],
  events: [formCreated, formUpdated, formDeleted, formSubmitted, formRefilled],
  controllers: [FormsController, SubmissionsController],
  providers: [AnswerCommands, FormCommands, FormsService, SubmissionsService],
  exports: [FormsService, SubmissionsService],
})
export class FormsModule {}
