import { defineFeature, FeatureModule } from '../../../platform/index.js';
import { VoltageModule } from '../../engagement/voltage/index.js';
import { DiagnosisCommands } from './diagnosis.commands.js';
import { DiagnosisController } from './diagnosis.controller.js';
import { DiagnosisService } from './diagnosis.service.js';

const diagnoseFeature = defineFeature({
  id: 'diagnose',
  title: 'Diagnosis',
  description: 'What is wrong, and how to fix it.',
  tier: 'none',
});

@FeatureModule(diagnoseFeature, {
  imports: [VoltageModule],
  controllers: [DiagnosisController],
  providers: [DiagnosisService, DiagnosisCommands],
})
export class DiagnosisModule {}
