# frozen_string_literal: true

class ObjectProtocol
  module Sending
    # A test double of RSpec's or Mocha's, as the receiver of a stubbed call.
    #
    # One that has not been allowed the method is lent it for the length of the check. Its
    # `method_missing` would do for the calls themselves, but not for code that first asks
    # `respond_to?`, as `try` does.
    class Double
      # The module whose instance methods a verifying double may have, or `nil` for any other.
      attr_reader :doubled

      # Neither library has a way to ask a double what it stands for.
      def initialize(call)
        @call = call
        @holder = class << call.receiver; self; end
        @original = @doubled = nil
        @is_lent = false
        reference = Reflection.variable_of(call.receiver, :@doubled_module)
        if !reference
          stand_for(Reflection.variable_of(call.receiver, :@responder))
        elsif reference.defined? && Frameworks.class_of_doubles === call.receiver
          @doubled = reference.target
        elsif reference.defined?
          stand_for(reference.target)
        end
      end

      # The stub stands in front of the lent method. If a mocking library puts that back later, it
      # behaves as the bare double did.
      def lend
        name = @call.name
        return if Reflection::PUBLIC.bind_call(@holder, name)

        refuse unless @doubled.nil? || Reflection::PUBLIC.bind_call(@doubled, name) || dynamic?
        @is_lent = true
        @holder.define_method(name) { |*values, &block| method_missing(name, *values, &block) }
      end

      # The block may have allowed the method meanwhile, and that one must stay.
      def take_back
        return unless @is_lent

        path, = Reflection.real_method(@holder, @call.name)&.source_location
        @holder.remove_method(@call.name) if path == __FILE__
      end

      private

      # For a double of one object or class, and not of a class's instances.
      def stand_for(original)
        return if NilClass === original

        @original = original
        @doubled = if Reflection.watchable?(original)
                     class << original; self; end
                   else
                     Reflection.class_of(original)
                   end
      end

      # Whether the one object has the method for itself, or by `method_missing` as a mailer does.
      def dynamic?
        !(NilClass === @original) && Reflection.call(@original, :respond_to?, @call.name)
      end

      def refuse
        near = Spelling.nearest(@call.name, @doubled.public_instance_methods)
        fix = near ? "Did you mean #{near.inspect}?" : "Name one of its public methods."
        text = "#{Mistake.show(@call.receiver)} stands for something that has no public method " \
               "#{@call.name.inspect} to stub. #{fix}"
        Mistake.raise(BindingError, text, @call.location)
      end
    end
  end
end
