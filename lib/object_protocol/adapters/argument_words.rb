# frozen_string_literal: true

class ObjectProtocol
  module Adapters
    # `anything`, `any_args` and `hash_including`, for tests that have them from no other library.
    #
    # They are not real methods. WebMock's `hash_including` hands over to any other that it finds
    # by `super`, and then could not read ours.
    module ArgumentWords
      NAMES = %i[anything any_args hash_including].freeze
      private_constant :NAMES

      private

      ruby2_keywords def method_missing(name, *arguments)
        return super unless NAMES.include?(name)

        Definition::Words.new(nil, nil).public_send(name, *arguments)
      end

      def respond_to_missing?(name, include_private)
        (include_private && NAMES.include?(name)) || super
      end
    end
  end
end
