import { defineFeature, FeatureModule } from '../platform/index.js';
import { ChangeSignals } from './change-signals.js';
import { RestProxy } from './rest-proxy.js';

const proxyFeature = defineFeature({
  id: 'proxy',
  title: 'Proxy',
  description: "One way to Discord's REST API for every process.",
  tier: 'none',
});

@FeatureModule(proxyFeature, { providers: [ChangeSignals, RestProxy] })
export class ProxyModule {}
