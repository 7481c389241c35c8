import { readView } from '../../../platform/index.js';
import { CustomForm, Submission } from './forms.entities.js';

export const FORMS = readView(CustomForm, ['guildId', 'id']);

export const SUBMISSIONS = readView(Submission, ['guildId', 'formId', 'id']);
