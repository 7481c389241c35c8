import { defineFeature, FeatureModule } from '../platform/index.js';
import { ChangeSignalsService } from './change-signals.service.js';
import { RestProxyService } from './rest-proxy.service.js';

const proxyFeature = defineFeature({
  id: 'proxy',
  title: 'Proxy',
  description: "One way to Discord's REST API for every process.",
  tier: 'none',
});

@FeatureModule(proxyFeature, { providers: [ChangeSignalsService, RestProxyService] })
export class ProxyModule {}
