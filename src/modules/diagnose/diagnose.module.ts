import { defineFeature, FeatureModule } from '../../platform/index.js';
import { VoltageModule } from '../voltage/index.js';
import { DiagnoseCommand } from './diagnose.command.js';
import { DiagnoseController } from './diagnose.controller.js';
import { Diagnosis } from './diagnosis.js';

const diagnoseFeature = defineFeature({
  id: 'diagnose',
  title: 'Diagnosis',
  description: 'What is wrong, and how to fix it.',
  tier: 'none',
});

@FeatureModule(diagnoseFeature, {
  imports: [VoltageModule],
  controllers: [DiagnoseController],
  providers: [Diagnosis, DiagnoseCommand],
})
export class DiagnoseModule {}
