# Checks that the portable code compiles for arm64. Linking would need that machine's libraries.

.PHONY: arm64 objects
objects: $(LIB_OBJECTS) $(CLI_OBJECTS)

arm64: ## Compile everything for arm64, without linking
	@$(PACKAGES) install build arm64
	@$(MAKE) objects BUILD=$(BUILD)/arm64 CC=aarch64-linux-gnu-gcc MPI=no CFLAGS='-O0 -Werror'
