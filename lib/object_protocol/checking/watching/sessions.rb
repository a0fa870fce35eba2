# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # Makes the extension's sessions. A session watches one block, and works out for itself what to
    # wrap. `blocks` runs the protocol's `when` blocks.
    module Sessions
      class << self
        def of_protocol(native_protocol, cast, blocks)
          Native::Session.of_protocol(native_protocol, cast.native, blocks, Limits::CURRENT)
        end

        # For `send_to`: only the methods that the protocol names are wrapped. `names` is from each
        # object, which must be watchable, to its name in the protocol's `fields`.
        def of_calls(fields, names, blocks)
          cast = Native::Cast.of(names.values, names.keys, true)
          Native::Session.of_calls(Native::Protocol.new(fields), cast, blocks, Limits::CURRENT)
        end

        # It logs these messages, or with no names all that a check afterwards may ask about.
        def of_messages(cast, names = nil)
          Native::Session.of_messages(names, cast.native, Limits::CURRENT)
        end
      end
    end
  end
end
