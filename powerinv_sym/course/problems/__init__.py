"""Problems with drawn numbers and several parts: banks of them, their marking, and practice."""
