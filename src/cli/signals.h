/* SIGINT and SIGTERM. */
#ifndef AG_CLI_SIGNALS_H
#define AG_CLI_SIGNALS_H

void cli_signals_catch(void);  /* From now on they end the process with status 128 + n. */
void cli_signals_defer(void);  /* From now on the first only asks to stop. */
int cli_signal_received(void); /* Its number, or 0. */

#endif
