# frozen_string_literal: true

# Checks every call to the gem against sig/, with RBS's runtime checker, as the specs run.

require "rbs"
require "rbs/test"
require "object_protocol/rails"
require "object_protocol/rspec"
require "object_protocol/ruby"
require "object_protocol/command"

# What is loaded on first use must be there to be checked.
%w[
  Adapters::RSpecTest Command::Exclusion Command::IdleComments Command::ResultsFile Command::Rules
  Documenting Enforcing Finding Middleware Printing Reporting SatisfactionAttempt Sending::Nearness
  Sending::Report
].each { |name| ObjectProtocol.class_eval(name) }
ObjectProtocol.class_eval("Enforcing", __FILE__, __LINE__).load_reports
ObjectProtocol.class_eval("Command::Formats", __FILE__, __LINE__).then do |formats|
  formats::NAMES.each { |name| formats.named(name) }
end

# The checker passes on a block of its own in place of the caller's, with another `self` and other
# parameters. So it cannot stand in front of a method that keeps a user's block and looks at those.
class RuntimeTypes < RBS::Test::Tester
  KEEP_A_BLOCK = {
    "::ObjectProtocol" => %i[initialize record satisfied_by? enforce rule kind],
    "::ObjectProtocol::Checking::Result" => %i[initialize],
    "::ObjectProtocol::Execution" => %i[initialize],
    "::ObjectProtocol::SatisfactionAttempt" => %i[initialize],
    "::ObjectProtocol::RSpecMatchers" => %i[be_satisfied_by],
    "::ObjectProtocol::Adapters::SendTo" => %i[when stubbed matches? does_not_match?],
    "::ObjectProtocol::Sending::Chain" => %i[when stubbed],
    "::ObjectProtocol::Sending::PlainChain" => %i[when stubbed],
    "::ObjectProtocol::Sending::Call" => %i[when described_as stubbed],
    "::ObjectProtocol::Adapters::BeSatisfiedBy" => %i[matches? does_not_match? within],
    "::ObjectProtocol::Definition::MessageExpectation" => %i[during when described_as],
    "::ObjectProtocol::Definition::Kind" => %i[initialize add when narrowed],
    "::ObjectProtocol::Definition::Constraints" => %i[when described_as],
    "::ObjectProtocol::Definition::Words" => %i[for_each during_each outside whenever],
    "::ObjectProtocol::Adapters::RSpecEnforcing::Declaration" => %i[enforce_protocol]
  }.freeze
  # A BasicObject lacks what the checker's hooks call, and native methods look at their caller.
  # The extension calls Helpers while it is editing the very methods that the checker would use.
  UNCHECKABLE = /::(Scope|Native|Helpers|Originals|WeakReference)\b/

  def skip_method?(type_name, method)
    KEEP_A_BLOCK.fetch(type_name.to_s, []).include?(method.defs.first.member.name) ? :skip : super
  end

  def install_all
    name_of = Module.instance_method(:name)
    modules = ObjectSpace.each_object(Module).select do |mod|
      name_of.bind_call(mod)&.match?(/\AObjectProtocol\b/)
    end
    modules.reject { |mod| mod.name.match?(UNCHECKABLE) }.each do |mod|
      unless env.class_decls.key?(factory.type_name(mod.name).absolute!)
        abort "#{mod} has no signature in sig/"
      end
      install!(mod, sample_size: 20, unchecked_classes: [])
    end
  end
end

# The checker finds classes by name, which a private constant would refuse.
RBS::Test::TypeCheck.prepend(Module.new do
  def get_class(type_name)
    type_name.to_s.split("::").drop(1).reduce(Object) { |scope, name| scope.module_eval(name) }
  end
end)

loader = RBS::EnvironmentLoader.new.tap { |signatures| signatures.add(path: Pathname("sig")) }
RuntimeTypes.new(env: RBS::Environment.from_loader(loader).resolve_type_names).install_all
