/* /usr/lib/start32 and start64: they set up the C library, and leave PASE running for ILE code to call. */
#include <as400_protos.h>

int main(void) { return _RETURN(); }
