# frozen_string_literal: true

class ObjectProtocol
  module Adapters
    module TestClasses
      # A test of Minitest or test-unit.
      class MethodTest < Enforcing::Test
        attr_reader :test_class, :label

        def initialize(instance, method_name, label)
          super(nil, nil, instance)
          @test_class = instance.class
          @method_name = method_name
          @label = label
        end

        def name = "#{test_class}##{@method_name}"

        def source_location = Originals.location_of_method(test_class, @method_name.to_sym)

        def rerun
          path, line = source_location
          return unless path

          project = Project.current
          if defined?(::Rails::TestUnit) && FileSystem.exist?("#{project.root}/bin/rails")
            return "bin/rails test #{project.quoted(path, ":#{line}")}"
          end

          "ruby -Ilib -Itest #{project.quoted(path)} -n #{Paths.quote(Text.clean(@method_name))}"
        end

        def enforcements(everywhere)
          declared = TestClasses.declared_for(test_class)
          return everywhere if declared.empty?

          everywhere.empty? ? declared : everywhere + declared
        end

        def retries?(earlier)
          MethodTest === earlier && earlier.test_class.equal?(test_class) && earlier.label == label
        end
      end
    end
  end
end
