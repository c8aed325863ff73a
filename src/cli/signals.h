/* SIGINT and SIGTERM. The first only asks to stop; a later one ends the process. */
#ifndef AG_CLI_SIGNALS_H
#define AG_CLI_SIGNALS_H

void cli_signals_catch(void);
int cli_signal_received(void); /* Its number, or 0. */

#endif
