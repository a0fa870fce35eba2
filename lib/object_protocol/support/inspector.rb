# frozen_string_literal: true

class ObjectProtocol
  # A word of the language that can stand among values. It has a `to_source`.
  module Term; end

  # Shows a value in about `width` bytes, however broken, huge or recursive it is.
  class Inspector
    DEEPEST = 12

    # With a cast, a participant is shown by its name.
    def initialize(width, cast = nil)
      @width = width
      @cast = cast
    end

    def call(value)
      @room = @width
      @open = {}.compare_by_identity
      Text.clip(Quiet.run { show(value) }, @width)
    end

    private

    def show(value)
      text = @cast&.own_name_of(value)&.to_s || shape(value)
      Text.clip(text, @width + 3)
    rescue SignalException, SystemExit
      raise
    rescue Exception => e # rubocop:disable Lint/RescueException -- a double's errors and a stack overflow too
      raise if Mishap.interrupted?

      "#<#{Reflection.class_name_of(value)}, whose inspect raised #{Reflection.class_name_of(e)}>"
    end

    def shape(value)
      case value
      when Array then nested(value, "[", "]") { list(value) { |element| show(element) } }
      when Hash then nested(value, "{", "}") { list(value) { |key, element| pair(key, element) } }
      else spend(single(value))
      end
    end

    def single(value)
      case value
      when String then string(String.new(value)[0, @width])
      when Module then Reflection.name_of(value) ||
        "#<anonymous #{Class === value ? "class" : "module"}>"
      when Proc then "-> { ... }"
      when Symbol, Numeric, Regexp, Term then literal(value)
      else Text.without_addresses(Text.clip(object(value), @width + 40))
      end
    end

    def string(value) = value.inspect

    def literal(value) = value.inspect

    def pair(key, value) = "#{show(key)}=>#{show(value)}"

    def object(value)
      return value.description if Matchers.matcher?(value) && value.respond_to?(:description)

      family = ForeignMatchers.family_of(value)
      return ForeignMatchers.description(family, value) if family
      return record(value) if Reflection.record?(value)
      return fields(value, value.each_pair) if Struct === value

      owner = Reflection.method_of(value, :inspect)&.owner
      return value.inspect.to_str unless owner.nil? || owner == Kernel

      fields(value, inside_an_object? ? [] : variables(value))
    end

    def record(value) = "#<#{Reflection.class_name_of(value)} id: #{show(value.id)}>"

    # One level of instance variables says what an object is. More would bury the rest of the line.
    def inside_an_object?
      @open.each_key.any? { |outer| [Array, Hash, Struct].none? { |kind| kind === outer } }
    end

    def variables(value)
      names = Reflection.call(value, :instance_variables)
      names.map { |name| [name, Reflection.call(value, :instance_variable_get, name)] }
    end

    # Ruby's own `inspect` would walk everything that the object can reach.
    def fields(value, pairs)
      opening = "#<#{"struct " if Struct === value}#{Reflection.class_name_of(value)}"
      return "#{opening}>" if pairs.none?

      nested(value, "#{opening} ", ">") do
        list(pairs) { |name, field| "#{spend(name.to_s)}=#{show(field)}" }
      end
    end

    def nested(value, opening, closing)
      return "#{opening}...#{closing}" if @open.key?(value) || @open.size >= DEEPEST

      begin
        @open[value] = true
        "#{spend(opening)}#{yield}#{closing}"
      ensure
        @open.delete(value)
      end
    end

    def list(items)
      parts = []
      items.each do |item|
        break parts << "..." if @room.negative?

        parts << yield(item)
        spend(", ")
      end
      parts.join(", ")
    end

    def spend(text)
      @room -= text.bytesize
      text
    end
  end
end
