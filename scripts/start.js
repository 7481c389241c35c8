import './set-up.js';

process.argv.splice(2, 0, 'start');
await import('../bin/galvan.js');
