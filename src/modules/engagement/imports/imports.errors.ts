import { defineRefusal } from '../../../platform/index.js';

export const unreadableFile = defineRefusal(
  'unreadable_file',
  'unprocessable',
  'The file cannot be imported',
);
export const rowsRefused = defineRefusal(
  'rows_refused',
  'unprocessable',
  'Some rows cannot be imported',
);
export const wrongImportStatus = defineRefusal(
  'wrong_import_status',
  'conflict',
  'The import is not ready for that',
);
export const importsBusy = defineRefusal('imports_busy', 'conflict', 'Other imports are under way');
