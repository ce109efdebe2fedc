# Each target makes its own virtual environment and sets up all that it needs.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
ROUNDS ?= 300
CXX_FILES := $(shell find pricing -name '*.cpp' -o -name '*.hpp')

.PHONY: demo test lowest lint sanitize notebooks keywords clean

demo: $(VENV)/with-sklearn
	@$(BIN)/python examples/demo.py

test: $(VENV)/with-test
	$(BIN)/python -m pytest -n auto $(ARGS)

# The demo and some quick tests, with the lowest version of each dependency that pyproject.toml declares.
QUICK_TESTS := tests/released tests/data tests/reports tests/biology tests/backends/test_each_solver.py \
	tests/comparison/test_compare.py tests/studies/report
# The libraries are installed without bytecode, so Python must be free to write it for those that are used.
lowest: export PYTHONDONTWRITEBYTECODE =
lowest: $(VENV)/with-test
	$(BIN)/python .ci/lowest.py $(VENV)-lowest
	$(VENV)-lowest/bin/python examples/demo.py
	$(VENV)-lowest/bin/python -m pytest -n auto $(QUICK_TESTS)

notebooks: $(VENV)/with-notebooks
	$(BIN)/jupyter lab notebooks

lint: $(VENV)/with-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	@$(BIN)/clang-format --dry-run --Werror $(CXX_FILES)

keywords: $(VENV)/with-lint
	$(BIN)/python -m mssm_mp.core.options.write_keywords
	$(BIN)/ruff check --quiet --fix-only --select F401,F811,I mssm_mp/core/options/keywords.py
	$(BIN)/ruff format --quiet mssm_mp/core/options/keywords.py

sanitize: sanitize-address,undefined sanitize-thread

# GCC 12's sanitizers cannot start under the wide address randomisation of recent Linux kernels.
FIXED_ADDRESSES := $(shell setarch -R true 2>/dev/null && echo setarch -R)

sanitize-%: $(VENV)/with-lint
	PATH="$(abspath $(BIN)):$$PATH" cmake -S . -B "build/$*" -G Ninja -DMSSM_MODULE=OFF -DMSSM_SELF_TEST=ON \
		-DCMAKE_CXX_FLAGS="-O1 -g1 -fsanitize=$* -fno-sanitize-recover=all" > /dev/null
	$(BIN)/cmake --build "build/$*"
	set -e; for test in "build/$*"/*_test; do \
		$(FIXED_ADDRESSES) "$$test" $(ROUNDS); \
		MSSM_MP_SIMD=scalar $(FIXED_ADDRESSES) "$$test" $(ROUNDS); \
	done

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# An editable install follows the Python files by itself, and is built again when the C++ changes.
.PRECIOUS: $(VENV)/with-%
$(VENV)/with-%: pyproject.toml CMakeLists.txt $(CXX_FILES) | $(BIN)/python
	$(BIN)/python -m pip install --quiet scikit-build-core nanobind cmake ninja
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/python -m pip install --quiet --no-build-isolation \
		--config-settings=build-dir=build/editable --editable ".[$*]"
	@touch $@

clean:
	rm -rf $(VENV) $(VENV)-lowest build dist
