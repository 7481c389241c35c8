// Installs and builds whatever is missing or out of date.
import { buildDashboard, buildServer, install } from './steps.js';

// npm's `prepare` step calls this too, in the middle of an install.
if (!process.env.GALVAN_SETTING_UP) {
  install();
  buildServer();
  buildDashboard();
}
