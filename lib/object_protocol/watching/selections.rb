# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # Makes the extension's sets of message names.
    module Selections
      NOTHING = Native::Selection.new(:named_only, [])
      EVERYTHING = Native::Selection.new(:all, [])

      class << self
        def named(names) = Native::Selection.new(:named_only, names)

        # With `broad`, it also has every message that is not housekeeping.
        def of(names, broad:)
          Native::Selection.new(broad ? :all_but_housekeeping : :named_only, names)
        end

        # The extension's `Interest` describes the keywords.
        def interest(logged:, **others)
          Native::Interest.new({ logged:, shown: logged, traced: NOTHING, nested: NOTHING,
                                 enclosing: NOTHING, with_sender: EVERYTHING, **others })
        end
      end

      INTEREST_IN_EVERYTHING = interest(logged: EVERYTHING, traced: EVERYTHING, nests: true)
    end
  end
end
